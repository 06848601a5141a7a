/** Parts that are made when they are first asked for, and then kept. */
export class Memo<Owner> {
  private readonly parts = new Map<unknown, unknown>();

  constructor(private readonly owner: Owner) {}

  of<Part>(make: (owner: Owner) => Part): Part {
    if (!this.parts.has(make)) this.parts.set(make, make(this.owner));
    return this.parts.get(make) as Part;
  }
}
