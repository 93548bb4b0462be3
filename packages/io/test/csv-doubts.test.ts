import { describe, expect, test } from 'vitest';
import { expectFailure, fileWith, folderWith, read } from './helpers.js';

async function told(path, options = {}) {
  const warnings: string[] = [];
  const rows = await read('csv', path, options, { warn: (message) => warnings.push(message) });
  return { rows, warnings };
}

describe('a valid reading that is doubtful stands, with a warning that its option silences', () => {
  test.each([
    ['Rainfall, 2023\nmonth,mm\nmay,4\njune,7\n', { skipRows: 1 }, 3],
    ['Staff, by town\nname,town\nann,oslo\nbo,rome\n', { skipRows: 1 }, 3],
    ['path\nhome|shop\nshop|2nd floor\nyard|home\n', { skipRows: 0, delimiter: '\t' }, 2],
    ['tea,1\njam,2\nrye,3\n', { header: false }, 2],
    ['name, town\nann, oslo\nbo, rome\n', { trim: true }, 2],
    ['part,note,mass\n,,kg\nbolt,new,2\n', { skipRows: 2, header: ['a', 'b', 'c'] }, 2],
    ['ann,oslo\nbo,rome\ncy,oslo\n', { header: false }, 2],
    ['a@x.org,Ann\nb@y.org,Bo\n', { header: false }, 1],
    ['https://a.org/x\nhttp://b.org\n', { header: false }, 1],
    [
      '0b9e4a52-6f1c-4d0e-9a77-52c1f0de3b18,up\nc81d7e03-22ab-4f59-8c30-9be6a4417d6f,down\n',
      { header: false },
      1,
    ],
    ['img9.jpg,cat\nimg10.jpg,dog\nimg11.jpg,owl\n', { header: false }, 2],
    ['ann,30\n', { header: false }, 0],
    ['1,2\n3,4\n5,6\n', { header: false }, 2],
    ['0,1\n1,2.5\n2,3.5\n', { header: false }, 2],
    ['yes\nno\nyes\n', { header: false }, 2],
    ['item,n\ntea,1\n\ufeffitem,n\njam,2\n', { header: true }, 3],
    ['x y\n1.5 2\n3 4\n', { delimiter: ' ' }, 2],
    ['item\x01n\ntea\x011\n', { delimiter: '\x01' }, 1],
    ['size\nS;small\nM;10\nL;20\n', { skipRows: 0, delimiter: '\t' }, 2],
    ['Ledger,,\n1,a,b\n2,c,d\n', { header: false }, 1],
    ['day,mm\nmon,1\n# moved, by hand\n', { comment: '#' }, 2],
    ['id\ttext\n1\t"Go\n2\tstop\n3\t12"\n', { quote: false }, 1],
    ['id\ttext\n1\t"Go"\n2\t12" wide\n', { quote: false }, 2],
    ['id,path\n1,"C:\\\\a, b"\n', { escape: '\\' }, 1],
    ['id,town\n1, "Oslo"\n', { trim: true }, 1],
  ])('%j', async (content, options, count) => {
    const path = fileWith(content);
    const { rows, warnings } = await told(path);
    expect(rows).toHaveLength(count);
    expect(warnings).toEqual([expect.stringContaining(`{ ${Object.keys(options)[0]}: `)]);
    expect((await told(path, options)).warnings).toEqual([]);
  });
});

test.each([
  'country,2021,2020\nNorland,5,4\nSudland,7,6\n',
  'country,2021,2020\n',
  'q1,q2\na1,b1\na2,b2\n',
  'mail,https://schema.org/name\na@x.org,Ann\nb@y.org,Bo\n',
  ',0,1\n0,5,4\n1,7,6\n',
  'Members\nname,age\nann,5\nbo,7\n',
  'Members\n\nname,town\nann,oslo\n',
  'full name\nAnn Lee\nBo Ek\n',
  'seen at\n2024-01-02 10:00\n2024-01-03 11:30\n',
  'name, town\nann,oslo\nbo,rome\n',
  'name,score\nann,NA\nbo,3\ncy,4\n',
  'colour,name\n#fff,white\n#000,black\n',
  'id,note\n1,"dear sir,\nthanks, bye"\n',
  'id,note\n1,"he said, ""no"""\n2,5" pipe\n',
  'id,path\n1,"\\\\server\\a, b"\n2,"C:\\"\n',
])('an ordinary file gives no warning: %j', async (content) => {
  expect((await told(fileWith(content))).warnings).toEqual([]);
});

test.each([
  ['<!DOCTYPE html>\n<p>Sign in</p>\n', 'a web page'],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n', 'Git LFS'],
])('what stands in for a table is told: %j', async (content, kind) => {
  expect((await told(fileWith(content))).warnings).toEqual([expect.stringContaining(kind)]);
});

test('a note among tables is told, unless the path leaves it out', async () => {
  const folder = folderWith({
    'README.txt': 'About\nthese files\n',
    'licenses.csv': 'a,n\nx,1\n',
    'b.csv': 'a,n\ny,2\n',
  });
  expect((await told(folder)).warnings).toEqual([expect.stringMatching(/README\.txt was read as a table/)]);
  expect(await told(`${folder}/*.csv`)).toEqual({
    rows: [
      { a: 'y', n: '2' },
      { a: 'x', n: '1' },
    ],
    warnings: [],
  });
});

test('the warning about stray quotes that pair up names the way to keep the rows between them', async () => {
  const path = fileWith('id,text\n1,"Go\n2,on\n3,stop\n4,12"\n5,"c, d"\n');
  expect((await told(path)).warnings).toEqual([expect.stringContaining('{ multiLine: false }')]);
  const skipMalformed = { value: 0, add: (count) => (skipMalformed.value += count) };
  const { rows, warnings } = await told(path, { skipMalformed, multiLine: false });
  expect([rows.map(({ text }) => text), skipMalformed.value, warnings]).toEqual([
    ['on', 'stop', '12"', 'c, d'],
    1,
    [],
  ]);
});

test.each([
  ['0,0,1.5\n0,2,2.5\n', '{ header: false }', { header: false }],
  ['"a" "b"\n"x" 1\n"y" 2\n', "{ delimiter: ' ' }", { delimiter: ' ' }],
  [
    '"a","b"\n"1",5,6\n"2",7,8\n',
    '{ skipRows: 1, header: [...] }',
    { skipRows: 1, header: ['row', 'a', 'b'] },
  ],
])('the error for %j names the options that read it', async (content, advice, options) => {
  await expectFailure(read('csv', fileWith(content)), 'MALFORMED_INPUT', advice);
  expect(await read('csv', fileWith(content), options)).toHaveLength(2);
});

describe('the parts of one save', () => {
  const part = (n, save = 'a') => `part-0000${n}-${save.repeat(8)}-0000-0000-0000-000000000000-c000.csv`;

  test.each([
    [{ [part(0)]: 'ann,oslo\nbo,rome\n', [part(1)]: 'cy,oslo\n' }],
    [{ 'part-00000': 'name,town\nbo,rome\n', 'part-00001': 'cy,oslo\n', _SUCCESS: '' }],
    [{ [`k=1/${part(0)}`]: 'ann,oslo\n', [`k=2/${part(0)}`]: 'cy,oslo\n' }],
  ])('are refused if their first rows disagree: %j', async (files) => {
    await expectFailure(read('csv', folderWith(files)), 'MALFORMED_INPUT', 'header: false');
  });

  test.each([
    [{ [part(0)]: 'a,b\nx,y\n', [part(1, 'b')]: 'a,c\nx,z\n', _SUCCESS: '' }, {}],
    [{ 'part-0.csv': 'a,b\nx,y\n', 'part-1.csv': 'a,c\nx,z\n' }, {}],
    [{ [part(0)]: 'a,b\nx,y\n', [part(1)]: 'a,c\nx,z\n' }, { header: true }],
  ])('are told from files that have their own headers: %j', async (files, options) => {
    expect(await read('csv', folderWith(files), options)).toEqual([
      { a: 'x', b: 'y' },
      { a: 'x', c: 'z' },
    ]);
  });
});

test("arrays take the first file's order of columns, and other columns are told", async () => {
  const options = { arrays: true, types: { 1: 'integer' }, minPartitions: 6 };
  const same = await told(folderWith({ 0: '', 1: 'a,n\nx,1\n', 2: 'n,a\n2,y\n3,z\n' }), options);
  expect(same).toEqual({
    rows: [
      ['x', 1],
      ['y', 2],
      ['z', 3],
    ],
    warnings: [],
  });
  const other = await told(folderWith({ 1: 'a,n\nx,1\n', 2: 'b,n\ny,2\n' }), { arrays: true });
  expect(other).toEqual({
    rows: [
      ['x', '1'],
      ['y', '2'],
    ],
    warnings: [expect.stringContaining('"b,n"')],
  });
});
