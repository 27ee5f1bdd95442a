from glyphmap.cli import main

main(prog_name="glyphmap")
