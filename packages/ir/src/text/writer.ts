/** From this length on, the engine copies a piece faster than a loop does. */
const LONG = 200;
/** The buffer grows to this size. Each string that is then made of it is too large for the collector to move. */
const CHUNK = 256 * 1024;
const LATIN_1 = 0xff;
const ZERO = "0".charCodeAt(0);

/**
 * Builds a long text from short pieces. Adding strings makes an object for each piece, all of which the collector must
 * move about until the text is complete. Here the characters go straight into a buffer that it never sees.
 */
export class TextWriter {
  private bytes = Buffer.allocUnsafe(1024);
  private used = 0;
  /** What came before the bytes. */
  private earlier = "";

  get length(): number {
    return this.earlier.length + this.used;
  }

  write(piece: string): void {
    const { length } = piece;
    if (length < LONG) {
      if (this.used + length > this.bytes.length) this.makeRoom();
      const { bytes, used } = this;
      let all = 0;
      for (let i = 0; i < length; i++) {
        const code = piece.charCodeAt(i);
        all |= code;
        bytes[used + i] = code;
      }
      if (all <= LATIN_1) {
        this.used = used + length;
        return;
      }
    }
    this.earlier = this.take() + piece;
  }

  /** For a character of ASCII. */
  writeCode(code: number): void {
    if (this.used === this.bytes.length) this.makeRoom();
    this.bytes[this.used++] = code;
  }

  /** For a whole number from 0 to 2^31. */
  writeIndex(index: number): void {
    let digits = 1;
    for (let rest = index; rest >= 10; rest = (rest / 10) | 0) digits++;
    if (this.used + digits > this.bytes.length) this.makeRoom();
    this.used += digits;
    for (let rest = index, at = this.used - 1; digits > 0; digits--, rest = (rest / 10) | 0)
      this.bytes[at--] = ZERO + (rest % 10);
  }

  /** Gives the text, and starts a new one. */
  take(): string {
    const text = this.earlier + this.bytes.toString("latin1", 0, this.used);
    this.earlier = "";
    this.used = 0;
    return text;
  }

  private makeRoom(): void {
    if (this.bytes.length >= CHUNK) {
      this.earlier = this.take();
      return;
    }
    const bytes = Buffer.allocUnsafe(4 * this.bytes.length);
    this.bytes.copy(bytes, 0, 0, this.used);
    this.bytes = bytes;
  }
}
