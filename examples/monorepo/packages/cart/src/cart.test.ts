import { Currency } from '@example/money';
import { expect, test } from 'vitest';
import { Cart } from './cart.js';

test('adds up its items', () => {
  expect(
    new Cart(Currency.Dollar, [
      { name: 'Tea', cents: 250 },
      { name: 'Cup', cents: 1000 },
    ]).total,
  ).toBe('$12.50');
});
