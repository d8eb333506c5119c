export type Format = 'module' | 'commonjs';

export interface ResolveOptions {
  /** Whose rules and conditions apply. The default is `import`. */
  kind?: 'import' | 'require';
  /** In place of Node's own, such as `['browser', 'import']`. The project's are still added. */
  conditions?: string[];
}

export interface LoadOptions {
  /** Added to Node's own and to the project's. */
  conditions?: string[];
}

export interface LoadResult<Exports> {
  /** What `import * as` gives. For a file that sets `module.exports`, that is `default`, beside its properties. */
  exports: Exports;
  /** The absolute paths of the file and of all own code that it has loaded. */
  files: string[];
}

export interface Settings {
  /** The project's root folder. */
  root: string;
  /** From `DEVLOADER_MODE`. */
  mode: string;
  /** The conditions that are added in this mode. */
  conditions: string[];
  extensions: string[] | Record<string, string[]> | null;
  mainFields: string[];
  sourceDependencies: string[];
  preferSource: boolean;
  srcWorkspaces: string[];
  /** The file that each key came from. */
  files: Partial<Record<'conditions' | 'extensions' | 'mainFields' | 'sourceDependencies' | 'srcWorkspaces', string>>;
}

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface Compiled {
  code: string;
  /** `undefined`, as is `map`, for JavaScript that was left as it is. */
  format: Format | undefined;
  map: SourceMap | undefined;
}

/**
 * The absolute path of the file that `specifier` means, or a URL such as `node:fs` where it is not a file.
 * Throws what `import` or `require` would, with the same `code`.
 * @param from The importing file, or a folder. The default is the working directory.
 */
export function resolve(specifier: string, from?: string | URL, options?: ResolveOptions): string;

/** The settings that hold for imports made from a file or a folder. */
export function settings(from?: string | URL): Settings;

/**
 * Compiles as the loader would, with the tsconfig that governs `file`.
 * @param code The source. By default it is read from `file`.
 */
export function compile(file: string | URL, code?: string, options?: { format?: Format }): Compiled;

/**
 * Evaluates a file, such as a tool's config, and the own code that it imports, afresh on each call. The rest of the
 * process does not get the loader.
 * @param from The importing file, or a folder. The default is the working directory.
 */
export function load<Exports = Record<string, any>>(
  specifier: string | URL,
  from?: string | URL,
  options?: LoadOptions,
): Promise<LoadResult<Exports>>;
