import { type Problem, Refusal } from '../errors.ts';
import { fieldsOf, type Stored } from '../query/catalogue.ts';
import { compileFilter, Parameters } from '../query/compile.ts';
import { type Field, shownValue } from '../query/field.ts';
import type { Filter } from '../query/filter.ts';
import { parseOql } from '../query/oql.ts';
import type { Rule } from './rule.ts';
import type { CustomRule } from './settings.ts';

const MAX_FIELDS_SHOWN = 5;

/** The column that has the page to fix, and the one with the other URL. */
const PLACES: Partial<Record<CustomRule['table'], [url: string, target: string]>> = {
  links: ['origin', 'target'],
  requests: ['url', 'request_url'],
};

function filterOf({ filter, table }: CustomRule, config: Stored['config']): Filter<Field> {
  return parseOql(filter, fieldsOf(table, { config }), 'it');
}

export function customRuleProblems(rules: readonly CustomRule[], config: Stored['config']): Problem[] {
  return rules.flatMap((rule, at): Problem[] => {
    try {
      filterOf(rule, config);
      return [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return [
        { key: `custom_rules.${at}.filter`, type: 'invalid', message: `cannot be used: ${error.message.slice(0, -1)}` },
      ];
    }
  });
}

/** A user's filter as a rule. Its evidence is the values of the fields that it tests. */
export function customRule(rule: CustomRule, config: Stored['config']): Rule {
  const { id, severity, table, title = id } = rule;
  const filter = filterOf(rule, config);
  const parameters = new Parameters();
  const [url, target] = PLACES[table] ?? ['url', 'NULL'];
  const values = [...new Set(fieldsIn(filter))]
    .slice(0, MAX_FIELDS_SHOWN)
    .map((field) => `'${field.name} is ' || coalesce(left(nullif(${shownValue(field)}::VARCHAR, ''), 200), 'empty')`);
  return {
    id,
    category: 'custom',
    severity,
    title,
    why: rule.why ?? "It matches a filter in the crawl's configuration.",
    fix: rule.fix ?? 'Change it so that it no longer does.',
    findings: `SELECT ${url} AS url, min(concat_ws('; ', ${values.join() || "'It matches'"})) AS details, ${target} AS target
      FROM ${table} WHERE ${compileFilter(filter, parameters)} GROUP BY ALL`,
    parameters: parameters.values,
    link: table === 'links' ? 'true' : undefined,
  };
}

function fieldsIn(filter: Filter<Field>): Field[] {
  if (filter.kind === 'leaf') return [filter.field];
  return filter.kind === 'not' ? fieldsIn(filter.filter) : filter.filters.flatMap(fieldsIn);
}
