// Elements are built, never parsed, so that a user's text stays text.
export type Child = Node | string | undefined | false;

export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export const span = (className: string, ...children: readonly Child[]) => element('span', { className }, ...children);

export const card = (title: string, ...children: readonly Child[]) =>
  element('section', { className: 'card' }, element('h2', {}, title), ...children);

export const button = (label: string, onclick: () => void, className = '') =>
  element('button', { type: 'button', className, onclick }, label);

export const joined = (items: readonly Child[], separator: string): Child[] =>
  items.filter(Boolean).flatMap((item, i) => (i > 0 ? [separator, item] : [item]));

/** `isNumber` says which columns stand to the right. */
export function grid(
  head: readonly string[] | undefined,
  rows: readonly (readonly Child[])[],
  isNumber: (column: number) => boolean,
) {
  const line = (name: 'th' | 'td', cells: readonly Child[]) =>
    element('tr', {}, ...cells.map((cell, i) => element(name, { className: isNumber(i) ? 'number' : '' }, cell)));
  return element(
    'table',
    {},
    head && element('thead', {}, line('th', head)),
    element('tbody', {}, ...rows.map((cells) => line('td', cells))),
  );
}
