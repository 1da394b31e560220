// The causes of failure, and where each lies.
'use strict';

const MOST_CAUSES = 20;

/** Other limits would hide them, since failures have no results. */
function selectCause(label) {
  const limits = new Map([[withRole('cause').key, { labels: [label] }]]);
  const rows = FAILED.rows.filter(row => withRole('cause').cells[row] === label);
  update({ show: toggled(state.show, FAILED.name, true), limits, ...axesFor(rows, state) });
  byId('scatter').focus();
}

function causeRow({ count: failures, first_id, last_id, message, region, ranges }) {
  const label = `as in ${first_id}`;
  const spans = Object.entries(ranges).map(([name, extent]) => `${name} ${extent}`);
  const properties = { id: `cause-${first_id}`, 'aria-label': `Select the failures ${label}` };
  return [
    count(failures),
    `Evaluation ${last_id}: ${message}`,
    [region, element('small', {}, spans.length > 0 && `Ranges: ${spans.join('; ')}`)],
    withRole('cause')?.labels?.includes(label) ? button('Select', () => selectCause(label), properties) : '',
  ];
}

function showFailures() {
  const causes = data.findings?.failure_causes ?? [];
  const rest = causes.slice(MOST_CAUSES).reduce((sum, cause) => sum + cause.count, 0);
  const given = data.findings?.given.failed;
  const rows = [
    ...causes.slice(0, MOST_CAUSES).map(causeRow),
    ...(rest ? [[count(rest), 'Other causes', '', '']] : []),
  ];
  byId('failed').hidden = !causes.length;
  fillTable('failures', ['Count', 'The last of them', 'Where', 'Rows'], rows);
  setText('failures-note', given ? `Not counted here: ${counted(given, 'failure')} among the given results.` : '');
}
