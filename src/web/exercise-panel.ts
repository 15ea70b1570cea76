// The lab's controls for a kernel that has the 5:2:1 patch.
import { GROUP_TITLES, GROUPS, type Group, LOADS, MAX_WEIGHT } from '../exercise/groups.ts';
import { type Markup, markup } from '../report/markup.ts';
import { groupName } from '../report/share-bars.ts';

function groupControls(group: Group, index: number): Markup {
  const title = GROUP_TITLES[group];
  return markup`<tr><th scope="row">${groupName({ name: group, title }, index)}</th>
<td><input id="weight-${group}" type="number" min="1" max="${MAX_WEIGHT}" required aria-label="Weight of the ${title} group"></td>
<td><select id="load-${group}" aria-label="Load of the next ${title} process">${LOADS.map((load) => markup`<option>${load}</option>`)}</select></td>
<td><button id="stop-${group}" aria-label="Stop a process in the ${title} group">−</button>
<output id="count-${group}">0</output>
<button id="start-${group}" aria-label="Start a process in the ${title} group">+</button></td></tr>`;
}

export function exercisePanel(): Markup {
  return markup`<div id="exercise" hidden><table><thead><tr><th>Group</th><th>Weight</th><th>Load</th><th>Processes</th></tr></thead>
<tbody>${GROUPS.map(groupControls)}</tbody></table>
<div class="row"><span id="policies" role="radiogroup" aria-label="Policy">Policy</span>
<button id="start-all" class="primary">Start two of each</button></div></div>`;
}
