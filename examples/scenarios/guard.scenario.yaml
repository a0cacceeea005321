name: The guard plugin keeps a key file shut
drives:
  D: ../../samples
files:
  SECRET.KEY: hidden
plugins:
  - { plugin: ../plugins/guard, grants: all }
steps:
  - run: 'D:\UPPER.TTP'
    args: ['C:\SECRET.KEY', 'C:\OUT.TXT']
  - expect:
      status: 36
      output: "cannot open\n"
      file: { path: OUT.TXT, exists: false }
  - wait: { frames: 100 }
  - expect: { log: { contains: one hundred frames } }
