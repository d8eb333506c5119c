// What the addon exports. None of it is public. `npm run types` writes this file from src/binding.

export interface Channel {
  descriptor: number
  serialization: 'json' | 'advanced'
}

export interface CompileQuery {
  file: string
  code?: string
  format?: import('./api.cjs').Format
  consumer?: 'jest' | 'bundler' | 'script'
}

export interface CompileReport {
  code: string
  format?: import('./api.cjs').Format
  /** As JSON. Absent where the code was left alone. */
  map?: string
  /** What the output depends on besides the file itself. */
  files: Array<string>
}

export interface Failure {
  code: string
  message: string
  notes: string
  /** Whether it stands even if Node, another hook or the tool could find a file. */
  isFinal: boolean
  missing?: string
}

export interface Host {
  packageFolder: string
  execArgv: Array<string>
  nodeOptions?: string
  mode?: string
  tsconfigVariables: TsconfigVariables
  script?: string
  globalFolders: Array<string>
  collectsCoverage: boolean
  version: string
  requiresModules: boolean
  plugAndPlay: boolean
}

/** With a `url`, this is also what a `resolve` hook returns. */
export interface ImportReport {
  url?: string
  format?: string
  shortCircuit?: boolean
  path?: string
  suffix?: string
  failure?: Failure
}

export interface Invocation {
  host: Host
  node: string
  arguments: Array<string>
  channel?: Channel
  stripsTypes: boolean
  nodeOptionsIn: (envFileText: string) => string | undefined
}

export interface Launch {
  program: string
  arguments: Array<string>
  variables: Record<string, string>
  input?: string
}

/** This is also what a `load` hook returns. */
export interface Loaded {
  source: string
  format: import('./api.cjs').Format
  shortCircuit: boolean
  isMapped?: boolean
  /** Whether this is an ES module that may use `require`, `__dirname` or the like. */
  mayLackCommonJs?: boolean
}

export class Loader {
  constructor(host: Host)
  situation(): Situation
  /** `conditions` is given when other hooks are present. An answer is then given only where it is not Node's. */
  resolveImport(specifier: string, parentUrl?: string | undefined | null, conditions?: Array<string> | undefined | null): ImportReport | null
  /**
   * `search_folders` has a NUL between folders. For a usual request, `details` is only whether the parent is
   * still loading, and the answer is just the path.
   */
  resolveRequire(specifier: string, parent: string | undefined | null, searchFolders: string | undefined | null, watchesModules: boolean, details: boolean | RequireOptions): string | RequireReport | null
  mayCompile(url: string): boolean
  loadImport(url: string, source?: Source | undefined | null): Loaded | null
  handoverAsModule(url: string): string | null
  /** `file` is a path or a URL. */
  loadRequire(file: string, source?: Source | undefined | null): Loaded | null
  resolve(query: Query): Report
  settings(from: string): import('./api.cjs').Settings
  compile(query: CompileQuery): CompileReport
  resolveToLoad(query: Query): Report
  /** What the name of `file` and its package's `type` say. */
  moduleType(file: string): import('./api.cjs').Format | null
  /** Whether `file` is own code, for an importer in the folder `from`. */
  isOwn(file: string, from: string): boolean
  settingsFiles(): Array<string>
  codeCacheFolder(): string | null
  nodeOptionsWithLoader(nodeOptions?: string | undefined | null): string
  isMapped(script: string): boolean
  originalPosition(script: string, line: number, column: number): Array<number> | null
  excerpt(script: string, line: number, column: number): string | null
}

/** One of these is set. */
export interface Outcome {
  status?: number
  runHere?: Launch
  relay?: Launch
}

export interface Query {
  specifier: string
  from: string
  isRequire: boolean
  conditions?: Array<string>
  platforms?: Array<string>
}

export interface Report {
  path?: string
  suffix?: string
  /** For a builtin, or a URL that is not a file's. */
  url?: string
  departure?: 'habit' | 'setting'
  failure?: Failure
  files?: Array<string>
  missing?: Array<string>
  isInstalled?: boolean
}

export interface RequireOptions {
  start?: string
  extensions?: Array<string>
  conditions?: Array<string>
  isMain?: boolean
  hasCompany?: boolean
}

export interface RequireReport {
  path?: string
  holdsJsx?: boolean
  mayImport?: boolean
  failure?: Failure
}

/** What JavaScript needs to know in order to put the hooks in place. */
export interface Situation {
  isSupported: boolean
  hasSoundSyncHooks: boolean
  hooksRequiredModules: boolean
  isAlone: boolean
  hasWorkingFolder: boolean
  readsCoverageMaps: boolean
  hasLoaderFlag: boolean
  /** Whether no other thread of the process has asked before. */
  isFirstThread: boolean
  /** Whether the script on the command line is TypeScript or JSX by its name. */
  namesCompiledScript: boolean
  /** That script, if Node has yet to add an extension to it. */
  bareScript?: string
}

export type Source = string | Uint8Array

export interface SourceDependency {
  name: string
  folder: string
}

export interface SpecifierReport {
  specifier: string
  isRequire: boolean
}

export interface StaleBuildReport {
  /** The package's folder. */
  folder: string
  message: string
}

export class ToolResolver {
  constructor(host: Host, root: string, isBundler?: boolean | undefined | null)
  resolve(query: Query): Report
  /** Those that `resolve` has met since the last call. */
  takeStaleBuilds(): Array<StaleBuildReport>
  sourceDependencies(): Array<SourceDependency>
  mayCompile(file: string): boolean
  settings(from: string): import('./api.cjs').Settings
  compile(query: CompileQuery): CompileReport
  isStub(file: string): boolean
  /** The source that `file` stands for, if it is a stub. */
  stubSource(file: string): string | null
  /** A module that passes on the exports of that source. */
  stubReplacement(file: string, format?: string | undefined | null): string | null
  /** What `code` imports and requires, in order. */
  specifiers(file: string, code: string): Array<SpecifierReport>
  /** `replacements` has an item for each that `specifiers` gave, which is null where it stays. */
  rewrite(file: string, code: string, replacements: Array<string | undefined | null>): string
}

export interface TsconfigVariables {
  devloader?: string
  tsx?: string
  tsNode?: string
  tsNodeOptions?: string
}

export function languageOf(input: string): 'javascript' | 'typescript' | 'unfinished'

export function launchBin(invocation: Invocation, packageFolder: string, name: string): Outcome

/** Reads a file, given by path or URL, without `fs`, which a program may have mocked. */
export function readText(file: string): string

export function runCommand(invocation: Invocation): Outcome
