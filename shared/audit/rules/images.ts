import { literals } from '../../query/sql.ts';
import { formatCount } from '../../text/strings.ts';
import { each, eachLink, eachOwnLink, firstOf, firstOnEachPage, kilobytes } from '../findings.ts';
import { ENDS_BROKEN, FINAL_OUTCOME } from '../outcomes.ts';
import { type Rule, tunable } from '../rule.ts';

const LEGACY_TYPES = ['image/jpeg', 'image/jpg', 'image/png', 'image/gif', 'image/bmp', 'image/x-ms-bmp', 'image/tiff'];
/** On such a page, the older images are most likely its fallbacks. */
const OFFERS_MODERN = `SELECT origin FROM links WHERE type = 'image' AND target IN (
  SELECT url FROM resources WHERE content_type IN ('image/webp', 'image/avif'))`;

export const IMAGE_RULES: Rule[] = [
  {
    id: 'images_missing_alt',
    category: 'images',
    severity: 'warning',
    title: 'Images have no alt text',
    why: 'People who cannot see an image, and search engines, depend on its alt text.',
    fix: 'Say what each image shows in its alt attribute. Give a purely decorative one alt="".',
    weight: 0.75,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'len(images_missing_alt) > 0',
      details: `'No alt on ' || ${firstOf('images_missing_alt')}`,
    }),
  },
  {
    id: 'broken_image',
    category: 'images',
    severity: 'error',
    title: 'Image does not load',
    why: 'Visitors see a gap where the image should be.',
    fix: 'Restore the file, or correct its address.',
    needs: 'resources',
    weight: 0.75,
    findings: eachLink('image', 'resources', {
      where: ENDS_BROKEN,
      details: `'The image ' || url || ' ' || ${FINAL_OUTCOME}`,
    }),
  },
  tunable(125, 'characters', (max) => ({
    id: 'alt_too_long',
    category: 'images',
    severity: 'info',
    title: `Alt text is over ${max} characters`,
    why: 'A screen reader gives it in one breath, with no way to skip ahead.',
    fix: 'Say what the image shows in a sentence, and put the rest in a caption.',
    isTaste: true,
    isAboutContent: true,
    findings: eachOwnLink({
      where: `type = 'image' AND length(anchor) > ${max}`,
      details: `length(anchor) || ' characters on ' || target`,
    }),
  })),
  tunable(500, 'KB', (max) => ({
    id: 'heavy_image',
    category: 'images',
    severity: 'warning',
    title: `Image is over ${formatCount(max)} KB`,
    why: 'It takes seconds to load on a phone, and is often what the visitor is waiting for.',
    fix: 'Scale it to the size at which it is shown, and save it as WebP or AVIF.',
    needs: 'resources',
    findings: eachLink('image', 'resources', {
      where: `status_code = 200 AND size_bytes > ${max} * 1024`,
      details: `url || ' has ' || ${kilobytes('size_bytes')}`,
    }),
  })),
  {
    id: 'image_without_dimensions',
    category: 'images',
    severity: 'info',
    title: 'Images have no width and height',
    why: 'The browser cannot keep room for them, so the text jumps as they arrive.',
    fix: 'Give each <img> width and height attributes. CSS can still scale it.',
    isAboutContent: true,
    isTaste: true,
    findings: each('html_pages', {
      where: 'len(images_without_size) > 0',
      details: `'No size on ' || ${firstOf('images_without_size')}`,
    }),
  },
  tunable(10, 'KB', (min) => ({
    id: 'legacy_image_format',
    category: 'images',
    severity: 'info',
    title: `Image of over ${min} KB is in an older format`,
    why: 'WebP and AVIF show the same picture in fewer bytes, and all current browsers read them.',
    fix: 'Convert it, or offer a modern copy in a <picture> element.',
    isLaborious: true,
    needs: 'resources',
    isTaste: true,
    isAboutContent: true,
    findings: firstOnEachPage(
      eachLink(
        'image',
        'resources',
        {
          where: `status_code = 200 AND size_bytes > ${min} * 1024 AND content_type IN ${literals(LEGACY_TYPES)}`,
          details: `url || ' (' || content_type || ')'`,
        },
        `origin NOT IN (${OFFERS_MODERN})`,
      ),
    ),
  })),
];
