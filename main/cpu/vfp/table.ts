import type { Row } from '../isa/encoding.ts';
import { DATA_PROCESSING_ROWS } from './data-processing.ts';
import { TRANSFER_ROWS } from './transfers.ts';

export const VFP_ROWS: readonly Row[] = [...DATA_PROCESSING_ROWS, ...TRANSFER_ROWS];
