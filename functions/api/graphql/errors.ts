import { Refusal } from '../../../shared/errors.ts';
import { lineOf, withNames } from '../faults.ts';
import type { Services } from '../services.ts';

export function shownError(
  error: unknown,
  { onFault }: Services,
): { message: string; extensions: Record<string, unknown> } {
  const message = lineOf(error, onFault);
  if (!(error instanceof Refusal)) return { message, extensions: { code: 'INTERNAL_SERVER_ERROR' } };
  const fields = error.problems.length > 0 ? error.problems.map(({ key }) => key) : undefined;
  const code = (error.code ?? error.kind).toUpperCase();
  return { message, extensions: { code, fields } };
}

/** GraphQL quotes the input that it refuses, and a secret may be a part of that. */
export function withoutInput(message: string): string {
  return message.replace(/(?:, found:?|:) [{[].*$/s, '.').replace(/gs[ms]_[\w-]{20,}/g, '********');
}

/** For a `catch`: words a refusal with the names that this door has for the fields. */
export function renaming(names: Readonly<Record<string, string>>): (error: unknown) => never {
  return (error) => {
    throw withNames(error, (key) => {
      const own = Object.keys(names).find((name) => `${key}.`.startsWith(`${name}.`));
      return own === undefined ? key : names[own] + key.slice(own.length);
    });
  };
}
