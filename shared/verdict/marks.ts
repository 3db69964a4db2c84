/** For a rule's conditions: whether the page at `url` has this mark in the table `intent`. */
export function isMarked(
  url: string,
  mark: 'is_utility' | 'is_aside' | 'is_optional' | 'is_home' | 'is_meant',
): string {
  return `${url} IN (SELECT url FROM intent WHERE ${mark})`;
}
