export enum Currency {
  Euro = 'EUR',
  Dollar = 'USD',
}

export function format(cents: number, currency: Currency): string {
  return new Intl.NumberFormat('en', { style: 'currency', currency }).format(cents / 100);
}
