import type { CallToolResult } from '@modelcontextprotocol/server';
import type * as z from 'zod';
import { type Caller, requireScope } from '../../../shared/accounts/access.ts';
import { asCrawler } from '../../../shared/accounts/guests.ts';
import { Refusal } from '../../../shared/errors.ts';
import { parseInput } from '../../../shared/input.ts';
import { clip } from '../../../shared/text/strings.ts';
import { reportFault } from '../faults.ts';
import type { Services } from '../services.ts';

const MAX_ERROR_LENGTH = 5000;

export type Arguments = Record<string, unknown>;

/** Who is calling, and what their call may use. */
export interface Asker extends Services {
  readonly caller: Caller;
  /** What a guest's crawls are counted by. */
  readonly address: string;
}

export interface Call<Input> extends Asker {
  readonly input: Input;
  /** As the client sent them. */
  readonly given: Arguments;
  readonly startedAt: number;
}

export interface Reply {
  readonly json: object;
  /** WebP. */
  readonly images?: readonly Buffer[];
}

/** One tool. Its listing, its checks and its scope all come from this. */
export interface Tool<Input = unknown> {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly input: z.ZodType<Input>;
  /** Without this it only reads. With it, it starts or steers crawls, and needs the scope for that. */
  readonly effects?: { readonly destructiveHint: boolean; readonly openWorldHint: boolean };
  run(call: Call<Input>): Promise<Reply>;
}

/** Carries a tool out, here or elsewhere. */
export type ToolCaller = (tool: Tool, given: Arguments) => Promise<CallToolResult>;

/** Ties `run` to the schema. */
export function tool<Input>(definition: Tool<Input>): Tool {
  return definition;
}

/** Never rejects. A failure is a result, so that the model reads it and can try again. */
export async function callTool(asker: Asker, tool: Tool, given: Arguments): Promise<CallToolResult> {
  const startedAt = Date.now();
  try {
    requireScope(asCrawler(asker.caller), tool.effects ? 'projects:write' : 'projects:read');
    // Some models send null for each argument that they have no use for.
    const input = parseInput(tool.input, Object.fromEntries(Object.entries(given).filter(([, one]) => one !== null)));
    const { json, images = [] } = await tool.run({ ...asker, input, given, startedAt });
    return {
      content: [
        { type: 'text', text: JSON.stringify(json) },
        ...images.map((image) => ({ type: 'image' as const, mimeType: 'image/webp', data: image.toString('base64') })),
      ],
    };
  } catch (error) {
    return toolError(error instanceof Refusal ? error.message : reportFault(error, asker.onFault));
  }
}

export function toolError(message: string): CallToolResult {
  return { isError: true, content: [{ type: 'text', text: clip(message, MAX_ERROR_LENGTH) }] };
}
