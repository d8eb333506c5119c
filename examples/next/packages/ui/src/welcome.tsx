import { Counter } from './counter.js';

export function Welcome() {
  return (
    <main>
      <h1>Served from source</h1>
      <p>Edit packages/ui/src/welcome.tsx, and this page follows.</p>
      <Counter />
    </main>
  );
}
