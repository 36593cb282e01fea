"""Readers of site investigation files. `raftxl.site.reading.read_site` is the way in.

Each format has a reader, and every reader puts what it finds into one `survey.Survey`. That makes
the same checks on the readings of every format, and builds the finished `Site`.

- `ags` reads AGS4 and AGS3, with `ags_ground` for strata and `ags_water` for groundwater.
  `ags_sheets` restores an AGS file that a spreadsheet has saved again.
- `gef` and `bro` read the two Dutch formats for cone soundings.
- `tabular` reads any other table. `headings` says what each heading could mean, `blocks` finds the
  headers, and `columns` chooses the columns. `logs` reads the strata, `table_water` the water, and
  `samplers` leaves out rows that are not SPTs.
- `records` turns one row into a reading. For an SPT, `blows`, `increments` and `spt_row` work out
  N, and `energy` corrects it to N60.
- `strata` joins a log's entries into strata, and `cone_soil` finds them from a cone's friction
  where there is no log. `water` keeps the highest groundwater.
- `choices` holds the user's options, and `measures` reads the units.

The words used here:

- A "hole" is a borehole or a cone sounding, and a "reading" is one N or one qc at one depth.
- An SPT is a standard penetration test. Its sampler is hammered through a "seating drive" of 150
  mm, and then a "test drive" of 300 mm, whose blows are N. The blows are counted in "increments" of
  75 or 150 mm. A "refusal" is a test that was stopped short. The noun always has that sense here,
  whereas a file or a table is "refused" by raising a `RaftError`.
- A CPT is a cone penetration test. qc is the cone's resistance, qt the same corrected for pore
  pressure, and fs the friction on its sleeve.
- A "log" describes the soil down a hole.
- A "depth" is measured down from the ground, and a "level" up from a datum.
- A "void code" is a figure such as -999, which a program writes where it has no reading.
- A "role" is what a column could hold, such as depth, qc or N. Its "rank" says how well the heading
  fits that role, and 0 is best.
- A "factor" turns a value in the file's unit into m or MPa.
"""
