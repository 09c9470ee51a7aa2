/**
 * The build for a `<script>` tag. It does what `rill-fetch/auto` does, and its exports become the global `RillFetch`.
 */

import { AUTO } from '../base/own';
import { install } from './index';

export * from './index';

install(AUTO);
