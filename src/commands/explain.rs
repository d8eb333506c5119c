//! `explain`: the steps that the resolver really took.

use serde_json::{Value, json};

use super::arguments::Question;
use super::console::{self, BAD, FAINT, GOOD, STRONG};
use super::{Context, FAILURE, SUCCESS, Status};
use crate::error::Result;
use crate::files::{paths, stub_mark};
use crate::project::settings::Settings;
use crate::resolve::trace::{Step, Trace};
use crate::resolve::{Answer, Departure, Importer, Kind, Request, Target};

pub fn run(context: &Context, question: &Question) -> Result<Status> {
    let mut host = context.invocation.host.clone();
    host.exec_argv.extend(question.conditions.iter().map(|name| format!("--conditions={name}")));
    let resolver = context.compiler_for(&host).resolver;
    let from = question.from.as_ref().map_or_else(|| context.folder.clone(), |from| paths::join(&context.folder, from));
    let from = resolver.projects.disk.real_path(&from);
    let importer = Importer::at(&from);
    let kind = if question.require { Kind::Require } else { Kind::Import };
    let settings = resolver.projects.settings(importer.folder().unwrap_or(&from))?;
    let (answer, trace) = resolver.explain(&Request::new(&question.specifier, importer, kind));

    let inside = from.join("index.ts");
    let file = if matches!(importer, Importer::Folder(_)) { &inside } else { &from };
    let tsconfig = resolver.projects.tsconfig_for(file, &settings).ok().flatten().map(|config| config.file.clone());
    let (verb, mode) = (if question.require { "require" } else { "import" }, host.mode.name());
    if question.json {
        let mut report = outcome_as_json(&answer);
        report["specifier"] = question.specifier.as_str().into();
        report["from"] = from.to_string_lossy().into();
        report["kind"] = verb.into();
        report["settings"] = settings.to_json();
        report["settings"]["mode"] = mode.into();
        report["tsconfig"] = json!(tsconfig.as_ref().map(|file| file.to_string_lossy()));
        report["steps"] = trace.steps().iter().map(Step::to_string).collect();
        console::print_verbatim(format_args!("{report:#}"));
    } else {
        let place = if from == context.folder { "the working directory".into() } else { from.to_string_lossy() };
        context.console.say(format_args!("{STRONG}{verb} \"{}\"{STRONG:#} from {place}", question.specifier));
        print_settings(context, &settings, mode);
        if let Some(file) = &tsconfig {
            let chosen = resolver.projects.tsconfigs().chosen().filter(|chosen| chosen.file == *file);
            let reason = chosen.map(|chosen| format!(", which {} names", chosen.variable)).unwrap_or_default();
            context.console.say(format_args!("  The tsconfig is {}{reason}", file.display()));
        }
        print_steps(context, &trace);
        print_outcome(context, &answer);
    }
    Ok(if answer.is_ok() { SUCCESS } else { FAILURE })
}

fn outcome_as_json(answer: &Answer) -> Value {
    match answer.as_ref().map(|resolution| &resolution.target) {
        Ok(Target::File { path, .. }) => json!({ "path": path.to_string_lossy() }),
        Ok(Target::Builtin(url) | Target::Url(url)) => json!({ "path": null, "url": url }),
        Err(failure) => {
            json!({ "path": null, "error": { "code": failure.error.code.as_str(), "message": failure.message() } })
        }
    }
}

fn print_settings(context: &Context, settings: &Settings, mode: &str) {
    context.console.say(format_args!("\n{STRONG}Settings{STRONG:#} in {mode} mode"));
    if settings.is_empty() {
        context.console.say("  None in package.json.");
    }
    for (key, value, file) in settings.entries() {
        context.console.say(format_args!("  \"{key}\" is {value}, from {}", file.display()));
    }
}

fn print_steps(context: &Context, trace: &Trace) {
    context.console.say(format_args!("\n{STRONG}Steps{STRONG:#}"));
    for step in trace.steps() {
        let style = if matches!(step, Step::Decision(_) | Step::Found(_)) { anstyle::Style::new() } else { FAINT };
        context.console.say(format_args!("  {style}{step}{style:#}"));
    }
}

fn print_outcome(context: &Context, answer: &Answer) {
    let console = &context.console;
    let resolution = match answer {
        Ok(resolution) => resolution,
        Err(failure) => {
            console.say(format_args!("\n{BAD}Not resolved{BAD:#} ({})", failure.error.code.as_str()));
            let advice = failure.advice.iter().map(|advice| format!("\n{advice}")).collect::<String>();
            return console.error(format_args!("{}{advice}", failure.error.message));
        }
    };
    let target = match &resolution.target {
        Target::File { path, suffix } => format!("{}{suffix}", path.display()),
        Target::Builtin(url) | Target::Url(url) => url.clone(),
    };
    let remark = match resolution.departure {
        _ if resolution.path().is_some_and(stub_mark::is_stub) => "a stub, which loads the source",
        Departure::None => "as Node would",
        Departure::Habit => "by TypeScript's habits",
        Departure::Setting => "by the settings or the manifest above",
    };
    console.say(format_args!("\n{GOOD}Resolved{GOOD:#} to {target} {FAINT}({remark}){FAINT:#}"));
}
