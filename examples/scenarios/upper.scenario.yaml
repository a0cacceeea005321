name: UPPER copies a file in capitals
drives:
  D: ../../samples
files:
  IN.TXT: "Power without the price\n"
steps:
  - run: 'D:\UPPER.TTP'
    args: ['C:\IN.TXT', 'D:\OUT.TXT']
  - expect:
      output: { contains: bytes }
      file: { path: 'D:\OUT.TXT', is: "POWER WITHOUT THE PRICE\n" }
      call: { name: Fcreate, args: { path: 'D:\OUT.TXT' }, times: 1 }
