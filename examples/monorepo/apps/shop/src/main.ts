import { Cart } from '@example/cart';
import { Currency } from '@example/money';

const cart = new Cart(Currency.Euro, [
  { name: 'Bread', cents: 320 },
  { name: 'Cheese', cents: 675 },
]);

console.log(`Total: ${cart.total}`);
