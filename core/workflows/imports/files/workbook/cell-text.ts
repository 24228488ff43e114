/** Collects the text of a cell or a shared string, which is in several runs if parts of it are formatted. */
export class CellText {
  private text = '';
  private inText = false;
  /** Japanese text may come with its pronunciation, which is not part of it. */
  private inPronunciation = false;

  open(element: string): void {
    this.inPronunciation ||= element === 'rPh';
    this.inText = (element === 't' || element === 'v') && !this.inPronunciation;
  }

  add(piece: string): void {
    if (this.inText) this.text += piece;
  }

  close(element: string): void {
    this.inPronunciation &&= element !== 'rPh';
    this.inText = false;
  }

  /** Excel writes the characters that XML cannot hold as `_x000D_`. */
  take(): string {
    const { text } = this;
    this.text = '';
    if (!text.includes('_x') && !text.includes('\r')) return text;
    return text
      .replace(/_x([\dA-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
      .replace(/\r\n?/g, '\n');
  }
}
