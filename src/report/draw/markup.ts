// SVG and HTML as text. Whatever a user wrote gets in through `escaped` and no other way.
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no way to write most control characters. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');

export const escaped = (text: string): string => printable(text).replace(/[&<>"]/g, (sign) => ENTITIES[sign]);

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export const rounded = (pixels: number): number => Math.round(pixels * 10) / 10;

/** `children` are markup already. */
export function tag(name: string, attributes: Attributes, ...children: readonly string[]): string {
  const list = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${typeof value === 'number' ? rounded(value) : escaped(value)}"`,
  );
  return `<${name}${list.join('')}>${children.join('')}</${name}>`;
}

export const text = (content: string, x: number, y: number, attributes: Attributes = {}): string =>
  tag('text', { x, y, ...attributes }, escaped(content));

export const pathThrough = (points: readonly (readonly number[])[]): string =>
  `M${points.map(([x, y]) => `${rounded(x)},${rounded(y)}`).join('L')}`;

export const FONT_SIZE = 12;

/** An estimate, on the wide side: there is no font to measure when a file is drawn. */
export function widthOf(content: string, size = FONT_SIZE): number {
  const count = (letters: RegExp) => content.match(letters)?.length ?? 0;
  const wide = count(/[mwMW=+^\u2E80-\uFFEF]/g);
  return size * (0.64 * content.length + 0.32 * wide - 0.28 * count(/[ijltfrI .,:;()/'-]/g));
}

export function shortened(content: string, width: number): string {
  const most = Math.floor((content.length * width) / widthOf(content));
  return content.length > most ? `${content.slice(0, Math.max(1, most - 1))}…` : content;
}

export function wrapped(content: string, width: number, size = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of content.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** A whole picture. Without a `background` it takes that of the page, and the page's ink. */
export function picture(size: { width: number; height: number }, title: string, body: string, background?: string) {
  return tag(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      ...size,
      viewBox: `0 0 ${size.width} ${size.height}`,
      role: 'img',
      fill: 'currentColor',
      color: background && '#1c2126',
      'font-family': 'system-ui, sans-serif',
      'font-size': FONT_SIZE,
    },
    tag('desc', {}, escaped(title)),
    background ? tag('rect', { ...size, fill: background }) : '',
    body,
  );
}
