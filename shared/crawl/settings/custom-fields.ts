import { compile } from 'css-select';
import * as z from 'zod';
import { messageOf } from '../../errors.ts';
import { checkXPath } from '../../extract/xpath.ts';
import { flag, listOf, regex } from '../../input.ts';
import { clip } from '../../text/strings.ts';

function expression(kind: string, check: (text: string) => unknown): z.ZodString {
  return z
    .string()
    .min(1)
    .max(1000, { abort: true })
    .superRefine((text, context) => {
      try {
        check(text);
      } catch (error) {
        context.addIssue(`is not valid ${kind} (${clip(messageOf(error), 200)})`);
      }
    });
}

export const xpathExpression = expression('XPath 1.0', checkXPath);

const CustomField = z
  .strictObject({
    name: z.string().regex(/^[a-z][a-z\d_]{0,49}$/i, 'must be up to 50 letters, digits and _, starting with a letter'),
    css: expression('CSS', compile).optional(),
    xpath: xpathExpression.optional(),
    regex: regex.optional(),
    attribute: z.string().min(1).max(100).optional(),
    type: z.enum(['string', 'html', 'number', 'count', 'bool']).default('string'),
    multiple: flag.default(false),
    decimal_mark: z.enum(['.', ',']).optional(),
  })
  .superRefine((field, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if ([field.css, field.xpath, field.regex].filter((one) => one !== undefined).length !== 1)
      context.addIssue('needs one of css, xpath and regex');
    if (field.attribute !== undefined && (field.css === undefined || field.type === 'html'))
      refuse('attribute', 'goes only with css, and not with the type html');
    if (field.multiple && (field.type === 'count' || field.type === 'bool'))
      refuse('multiple', `does not go with the type ${field.type}`);
    if (field.decimal_mark !== undefined && field.type !== 'number')
      refuse('decimal_mark', 'goes only with the type number');
  });

export type CustomField = z.output<typeof CustomField>;

export const customFields = listOf(CustomField, 50).refine(
  (fields) => new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length,
  'must have different names',
);
