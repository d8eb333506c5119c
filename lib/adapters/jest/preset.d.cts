/** What `preset: '@x/devloader/jest'` sets. It can be spread into a config that has another preset. */
declare const preset: {
  resolver: string;
  transform: Record<string, string>;
  transformIgnorePatterns: string[];
};

export = preset;
