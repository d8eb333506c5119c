export { Welcome as default } from '@example/ui';
