export interface Options {
  /** Added to Node's and the project's, such as `['browser']`. */
  conditions?: string[];
  /** In place of `DEVLOADER_MODE`. */
  mode?: string;
}

export type Result = { found: true; path: string | null } | { found: false };

export interface Resolver {
  interfaceVersion: 3;
  name: string;
  resolve(specifier: string, file: string): Result;
}

/** For `settings: { 'import-x/resolver-next': [createResolver()] }`. */
export function createResolver(options?: Options): Resolver;

/** With `interfaceVersion`, this makes the module itself a resolver for `settings: { 'import/resolver': … }`. */
export function resolve(specifier: string, file: string, options?: Options | null): Result;
export const interfaceVersion: 2;
