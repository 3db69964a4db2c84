import { escapeUTF8 } from 'entities/escape';

/** For an element or an attribute. XML has no way to write most control characters, so they are replaced. */
export function xmlText(text: string): string {
  return escapeUTF8(text.toWellFormed().replace(/(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, '\ufffd'));
}
