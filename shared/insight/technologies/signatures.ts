import type { Signature } from './signature.ts';
import { FRONT_END } from './signatures/front-end.ts';
import { PLATFORMS } from './signatures/platforms.ts';
import { SERVICES } from './signatures/services.ts';
import { SERVING } from './signatures/serving.ts';

export const SIGNATURES: readonly Signature[] = [...PLATFORMS, ...FRONT_END, ...SERVING, ...SERVICES];
