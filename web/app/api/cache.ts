import { QueryClient, type UseMutationResult, type UseQueryResult, useMutation, useQuery } from '@tanstack/react-query';
import { ApiError, request } from './client.ts';

/** The most that the API gives of a list at once. */
export const WHOLE_LIST = 'limit=1000';

export const cache = new QueryClient({
  // A server on this machine answers even when the browser believes that it is offline.
  defaultOptions: {
    queries: {
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && error instanceof ApiError && error.status >= 500,
    },
    mutations: { networkMode: 'always' },
  },
});

/** Records, which may change. `pollMs` says how soon to look again, if at all. */
export function useRecords<Reply>(path: string, pollMs?: (reply: Reply) => number | false): UseQueryResult<Reply> {
  return useQuery({
    queryKey: ['records', path],
    queryFn: ({ signal }) => request<Reply>('GET', path, undefined, signal),
    refetchInterval: ({ state }) => (state.data !== undefined && pollMs?.(state.data)) || false,
  });
}

/** What a finished crawl found. That never changes, so it is asked for once. */
export function useResults<Reply>(path: string): UseQueryResult<Reply> {
  return useQuery({
    queryKey: ['results', path],
    queryFn: ({ signal }) => request<Reply>('GET', path, undefined, signal),
    staleTime: Number.POSITIVE_INFINITY,
  });
}

/** A change. It is pending until the records on the screen have been read again. */
export function useAction<Input = void>(
  act: (input: Input) => Promise<unknown>,
  onError?: (error: Error) => void,
): UseMutationResult<unknown, Error, Input> {
  return useMutation({
    mutationFn: act,
    onError,
    onSuccess: () => cache.invalidateQueries({ queryKey: ['records'] }),
  });
}
