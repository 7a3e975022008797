"""Reading what people write, and writing what they open in other programs.

    file -> text -> document -> validation -> a pydantic model

`text` decodes a file in whatever encoding an editor saved it. `document` parses YAML, keeps every
value as text, and remembers its line. So `01` and `NO` stay ids, where YAML would make a number and
a boolean of them. `validation` fits the document to a model, whose fields convert the text by the
types in `values`, such as `7s` to seconds. After a mistake it takes the wrong part out and goes on,
so that one run reports every mistake, each with its line.

`spreadsheet` does the same job for CSV, with `headings` to spot a misspelt column. `moments` reads
and writes times of day.
"""
