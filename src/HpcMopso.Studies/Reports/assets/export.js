// What can be taken from the page: tables, a picture, its address, and a copy that opens as it is now.
'use strict';

/** The page before any view has drawn in it. */
let pristine;

function download(name, blob) {
  const address = URL.createObjectURL(blob);
  element('a', { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

/** Text is kept from running as a formula, by the command line's rule. */
function csvCell(cell) {
  const isNumber = /^ *[-+]((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf) *$/.test(cell);
  const text = /^'* *[=+\-@\t\r]/.test(cell) && !isNumber ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replace(/"/g, '""')}"` : text;
}

/** Rows of a front have the columns of front.csv. With any other, each row also says what it is. */
function exportRows(name, rows) {
  const isMixed = rows.some(row => kindOf(row) !== FRONT);
  const leftOut = isMixed ? ['cause'] : ['cause', 'origin', 'message'];
  const kept = columns.filter(column => !leftOut.includes(column.role));
  const line = (cellOf, kind) => `${[...kept.map(cellOf), ...(isMixed ? [kind] : [])].map(csvCell).join(',')}\n`;
  const lines = rows.map(row => line(column => column.cells[row], kindOf(row).name));
  download(name, new Blob([line(column => column.name, 'evaluation_kind'), ...lines], { type: 'text/csv' }));
}

function exportPicture() {
  const { width, height } = byId('scatter');
  const picture = element('canvas', { width, height });
  const pen = Object.assign(picture.getContext('2d'), { fillStyle: themed('paper') });
  pen.fillRect(0, 0, width, height);
  pen.drawImage(byId('scatter'), 0, 0);
  picture.toBlob(blob => download('designs.png', blob));
}

/** A file that is sent loses its address, so the copy holds it. */
function saveCopy() {
  pristine.dataset.view = addressOfState();
  pristine.dataset.isCopy = 'true';
  download('decision.html', new Blob(['<!DOCTYPE html>\n', pristine.outerHTML], { type: 'text/html' }));
}

async function copyAddress() {
  writeAddressNow();
  try {
    await navigator.clipboard.writeText(location.href);
    setText('shared', 'Copied. It works for anyone who has this file at the same place.');
  } catch {
    setText('shared', 'This browser keeps its clipboard to itself. Copy the address from the address bar.');
  }
}

function prepareExports() {
  byId('export').onclick = () => exportRows('selection.csv', view.selected());
  byId('export-pins').onclick = () => exportRows('pinned.csv', view.pins());
  byId('picture').onclick = exportPicture;
  byId('save').onclick = saveCopy;
  byId('copy').onclick = copyAddress;
}
