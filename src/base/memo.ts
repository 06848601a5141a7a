/** Parts that are made when they are first asked for, and then kept. */
export class Memo<Owner> {
  private readonly parts = new Map<unknown, unknown>();

  constructor(private readonly owner: Owner) {}

  of<Part>(make: (owner: Owner) => Part): Part {
    const known = this.parts.get(make);
    if (known !== undefined || this.parts.has(make)) return known as Part;
    const part = make(this.owner);
    this.parts.set(make, part);
    return part;
  }
}
