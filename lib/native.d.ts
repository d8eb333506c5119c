// What the addon exports, from src/binding. None of it is public.

import type { Format, Settings } from './api.cjs';

export interface Host {
  packageFolder: string;
  execArgv: string[];
  nodeOptions: string | undefined;
  mode: string | undefined;
  globalFolders: string[];
  collectsCoverage: boolean;
  version: string;
  requiresModules: boolean;
  plugAndPlay: boolean;
}

export type Transpile = (source: string, fileName: string, compilerOptions: object) => { code: string; map: string };

export interface Failure {
  code: string;
  message: string;
  notes: string;
  /** Whether it stands even if Node, another hook or the tool could find a file. */
  isFinal: boolean;
  missing?: string;
}

export interface ImportReport {
  url?: string;
  format?: string;
  shortCircuit?: true;
  path?: string;
  suffix?: string;
  failure?: Failure;
}

export interface RequireOptions {
  start?: string | undefined;
  extensions?: string[] | undefined;
  conditions?: string[] | undefined;
  isMain?: boolean;
  hasCompany?: boolean;
}

export interface RequireReport {
  path?: string;
  holdsJsx?: true;
  mayImport?: true;
  failure?: Failure;
}

export interface Loaded {
  source: string;
  format: Format;
  shortCircuit: true;
  isMapped?: true;
}

export interface Query {
  specifier: string;
  from: string;
  isRequire: boolean;
  conditions?: string[] | undefined;
  platforms?: string[] | undefined;
}

export interface Report {
  path?: string;
  suffix?: string;
  url?: string;
  departure?: 'habit' | 'setting';
  failure?: Failure;
  files?: string[];
  missing?: string[];
  isInstalled?: boolean;
}

export interface CompileQuery {
  file: string;
  code: string | undefined;
  format?: Format | undefined;
  consumer?: 'jest' | 'bundler' | undefined;
}

export interface CompileReport {
  code: string;
  format?: Format;
  map?: string;
  /** What the output depends on besides the file itself. */
  files?: string[];
}

/** What the hooks and the require patch of one thread share. */
export interface Session {
  loader: Loader;
  /** Whether no other hook can stand behind ours. */
  isAlone: boolean;
  onCompiled(loaded: Loaded): void;
  onLoad(): void;
}

export interface Invocation {
  host: Host;
  node: string;
  arguments: string[];
  channel: number | undefined;
}

/** Each returns the exit status, unless the process is replaced by the program that it runs. */
export function runCommand(invocation: Invocation): number;
export function launchBin(invocation: Invocation, packageFolder: string, name: string): number;

export class Loader {
  constructor(host: Host, transpile: Transpile);
  situation(): {
    isSupported: boolean;
    hasSoundSyncHooks: boolean;
    hooksRequiredModules: boolean;
    isAlone: boolean;
    hasWorkingFolder: boolean;
    readsCoverageMaps: boolean;
  };
  resolveImport(specifier: string, parentURL?: string, conditions?: string[]): ImportReport | null;
  resolveRequire(
    specifier: string,
    parent: string | null | undefined,
    searchFolders: string[] | null | undefined,
    watchesModules: boolean,
    options?: RequireOptions,
  ): RequireReport | null;
  mayCompile(url: string): boolean;
  loadImport(url: string, source?: string | Uint8Array): Loaded | null;
  loadRequire(file: string, source?: string | Uint8Array): Loaded | null;
  resolve(query: Query): Report;
  settings(from: string): Settings;
  compile(query: CompileQuery): CompileReport;
  settingsFiles(): string[];
  codeCacheFolder(): string | null;
  nodeOptionsWithLoader(nodeOptions: string | undefined): string;
  isMapped(script: string): boolean;
  originalPosition(script: string, line: number, column: number): [number, number] | null;
  excerpt(script: string, line: number, column: number): string | null;
}

export class ToolResolver {
  constructor(host: Host, transpile: Transpile, root: string);
  sourceDependencies(): { name: string; folder: string }[];
  mayCompile(file: string): boolean;
  resolve(query: Query): Report;
  settings(from: string): Settings;
  compile(query: CompileQuery): CompileReport;
}
