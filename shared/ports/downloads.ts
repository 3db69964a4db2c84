/** Short, since on AWS a link ends anyway with the credentials that signed it. */
export const LINK_SECONDS = 300;

export interface Download {
  /** Of an object in Blobs. */
  readonly key: string;
  /** Chosen by us, from letters, digits, `.`, `_` and `-`. */
  readonly fileName: string;
  readonly contentType: string;
  /** Its size when it was written, if that is known. A laptop's disk may have cut it short since. */
  readonly bytes?: number;
}

export interface Upload {
  readonly key: string;
  readonly size: number;
}

/** Signed links to objects. */
export interface Downloads {
  /**
   * A URL at which anyone can GET the object, as an attachment, for `LINK_SECONDS`. It may be relative to the API's
   * own address.
   */
  link(download: Download): Promise<string>;
  /** The same for a PUT of exactly `size` bytes, which must begin in that time. */
  uploadLink(upload: Upload): Promise<string>;
}

export function dispositionOf({ fileName }: Download): string {
  return `attachment; filename="${fileName}"`;
}
