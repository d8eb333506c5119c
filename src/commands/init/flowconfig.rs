//! The main fields in a `.flowconfig`, which are lines under `[options]`, tried in order.

const KEY: &str = "module.system.node.main_field";

pub fn with_main_fields(text: &str, fields: &[String]) -> String {
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut lines: Vec<String> = text.split_inclusive('\n').map(str::to_owned).collect();
    let insert = |lines: &mut Vec<String>, at: usize, line: &str| {
        if let Some(before) = at.checked_sub(1).map(|before| &mut lines[before]).filter(|line| !line.ends_with('\n')) {
            before.push_str(line_end);
        }
        lines.insert(at, format!("{line}{line_end}"));
    };
    let options = lines.iter().position(|line| line.trim() == "[options]").unwrap_or_else(|| {
        let end = lines.len();
        insert(&mut lines, end, "[options]");
        end
    });
    let mut next = lines.iter().position(|line| field_on(line).is_some()).unwrap_or(options + 1);
    for field in fields {
        let present = lines.iter().position(|line| field_on(line) == Some(field));
        if present.is_none() {
            insert(&mut lines, next, &format!("{KEY}={field}"));
        }
        next = present.unwrap_or(next) + 1;
    }
    lines.concat()
}

fn field_on(line: &str) -> Option<&str> {
    line.split_once('=').filter(|(key, _)| key.trim() == KEY).map(|(_, field)| field.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn adds_what_is_missing_in_order() {
        let fields = ["source".to_owned(), "main".to_owned()];
        let (source, main) = (format!("{KEY}=source"), format!("{KEY}=main"));
        for (before, after) in [
            ("[ignore]".to_owned(), format!("[ignore]\n[options]\n{source}\n{main}\n")),
            ("[options]\r\na=b\r\n".to_owned(), format!("[options]\r\n{source}\r\n{main}\r\na=b\r\n")),
            (format!("[options]\na=b\n{main}\n[libs]\n"), format!("[options]\na=b\n{source}\n{main}\n[libs]\n")),
        ] {
            assert_eq!(with_main_fields(&before, &fields), after);
            assert_eq!(with_main_fields(&after, &fields), after);
        }
    }
}
