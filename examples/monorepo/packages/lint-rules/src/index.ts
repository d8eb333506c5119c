import { Currency } from '@example/money';
import type { Rule } from 'eslint';

const CODES: unknown[] = Object.values(Currency);

export const rules: Record<string, Rule.RuleModule> = {
  'no-currency-code': {
    create: (context) => ({
      Literal(node) {
        if (CODES.includes(node.value)) context.report({ node, message: 'Use Currency from @example/money.' });
      },
    }),
  },
};
