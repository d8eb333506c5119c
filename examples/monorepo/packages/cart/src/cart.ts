import { type Currency, format } from '@example/money';

export interface Item {
  name: string;
  cents: number;
}

export class Cart {
  constructor(
    private readonly currency: Currency,
    private readonly items: Item[],
  ) {}

  get total(): string {
    return format(
      this.items.reduce((sum, item) => sum + item.cents, 0),
      this.currency,
    );
  }
}
