import { gzipSync } from 'node:zlib';
import { expect, test } from './fixture';

const flipFlops = ['a', 'b', 'c', 'd', 'e'];

const DEF = `VERSION 5.8 ;
DESIGN chip ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 200000 200000 ) ;
COMPONENTS 6 ;
${flipFlops.map((name, index) => `- ${name} DFF_X1 + PLACED ( ${10_000 + 40_000 * index} ${index % 2 ? 180_000 : 10_000} ) N ;`).join('\n')}
- ram RAM + FIXED ( 80000 80000 ) N ;
END COMPONENTS
NETS 2 ;
- fast ( a CK ) ( b CK ) ( c CK ) ;
- slow ( d CK ) ( e CK ) ;
END NETS
END DESIGN
`;

const LEF = `MACRO RAM
  CLASS BLOCK ;
  SIZE 30 BY 20 ;
END RAM
`;

test('a DEF takes a LEF, offers its clock nets, and is written back', async ({ app }) => {
  await app.upload('chip.def.gz', gzipSync(DEF));
  expect(await app.result()).toMatchObject({ metrics: { sinks: 3 }, design: { blockages: [] } });
  await app.upload('cells.lef', LEF);
  expect((await app.result()).design.blockages).toHaveLength(1);
  await app.root.getByLabel('Clock net, one of 2').selectOption('slow');
  const { metrics, network } = await app.result();
  expect(metrics.sinks).toBe(2);
  for (const format of ['def', 'tcl', 'v']) {
    expect((await app.save('Export', `(.${format})`)).toString()).toContain(
      network.buffers[0]!.cell,
    );
  }
  expect((await app.save('Export', '(.spef)')).toString()).toContain('*D_NET');
});
