/** What a page embeds. `keep_assets` names some of these. */
export const ASSET_KINDS = ['image', 'video', 'audio', 'font', 'style', 'script'] as const;
export type AssetKind = (typeof ASSET_KINDS)[number];

export const COPY_FORMATS = ['folder', 'zip', 'singleHTML', 'warc', 'extracted', 'deploy'] as const;
export type CopyFormat = (typeof COPY_FORMATS)[number];
