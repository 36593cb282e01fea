"""The way into the readers of site investigation files: `reading.read_site`.

It tells a file's format from its content, and hands it to the right reader in
`raftxl.readers.site`. The result is a `raftxl.ground.holes.Site`.
"""
