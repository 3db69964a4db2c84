import { Refusal, refuseFields } from '../../../shared/errors.ts';
import { reportFault } from '../faults.ts';
import type { Services } from '../services.ts';

export function shownError(
  error: unknown,
  { onFault }: Services,
): { message: string; extensions: Record<string, unknown> } {
  if (!(error instanceof Refusal))
    return { message: reportFault(error, onFault), extensions: { code: 'INTERNAL_SERVER_ERROR' } };
  const fields = error.problems.length > 0 ? error.problems.map(({ key }) => key) : undefined;
  const code = (error.code ?? error.kind).toUpperCase();
  return { message: error.message.replaceAll('\n', ' '), extensions: { code, fields } };
}

/** GraphQL quotes the input that it refuses, and a secret may be a part of that. */
export function withoutInput(message: string): string {
  return message.replace(/(?:, found:?|:) [{[].*$/s, '.').replace(/gs[ms]_[\w-]{20,}/g, '********');
}

/** For a `catch`: words a refusal with the names that this door has for the fields. */
export function renaming(names: Readonly<Record<string, string>>): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Refusal) || error.problems.length === 0) throw error;
    const renamed = error.problems.map((problem) => {
      const own = Object.keys(names).find((key) => `${problem.key}.`.startsWith(`${key}.`));
      return own === undefined ? problem : { ...problem, key: names[own] + problem.key.slice(own.length) };
    });
    const { message, problems } = refuseFields(renamed);
    throw new Refusal(error.kind, message, { code: error.code, problems });
  };
}
