export { Cart, type Item } from './cart.js';
