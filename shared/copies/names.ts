/** Names that mean the same, and no more, on Windows, macOS and Linux. */

/** File systems allow 255. This leaves room to decompose each letter, as HFS+ does. */
export const MAX_NAME_BYTES = 120;

/** What Windows forbids, what is invisible or reorders text, and what APFS refuses as unassigned. */
const UNSAFE = /[<>:"/\\|?*\p{C}\p{Zl}\p{Zp}]/gu;
/** https://learn.microsoft.com/windows/win32/fileio/naming-a-file */
const DEVICE = /^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³]|conin\$|conout\$|clock\$) *(?:\.|$)/i;
/** Windows may have given this to another file, as its short name. */
const SHORT_NAME = /^([^.]{1,6})~(?=\d+(?:\.[^.]{0,3})?$)/;

/** A hidden file, such as `.git` or `.htaccess`, would be obeyed by other programs. */
export function safeName(text: string): string {
  const name = text
    .replace(UNSAFE, '_')
    .normalize('NFC')
    .replace(/^\s|^\.(?!well-known$)/, '_')
    .replace(/[.\s]$/, '_')
    .replace(SHORT_NAME, '$1_');
  return name === '' || DEVICE.test(name) ? `_${name}` : name;
}

/** Equal for any two names that some file system takes for one. */
export function foldName(name: string): string {
  return name.normalize('NFKD').toLowerCase().toUpperCase().toLowerCase().normalize('NFKD');
}

/** Cuts between characters. */
export function clipBytes(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.max(0, bytes))).read);
}

/** A part of a URL as people read it. One that is not UTF-8 stays as it is. */
export function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
