export { Welcome } from './welcome.js';
