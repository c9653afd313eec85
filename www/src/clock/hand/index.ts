/** All that building a tree by hand needs, loaded when it is first wanted. */

import './die';
import './panel';

export { Builder, takenOver } from './builder';
export { Summary } from './summary';
