from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from benchmarks import (
    accuracy,
    cluster,
    datasets,
    documents,
    gestures,
    hands,
    lines,
    load,
    methods,
    notes,
    paper,
    photos,
    reading,
    scripts,
    speed,
    stacks,
    wild,
)

PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (
        *(
            accuracy.strangers,
            accuracy.guided,
            accuracy.trained,
            accuracy.taught,
            accuracy.confidence,
            accuracy.mislabelled,
        ),
        *(gestures.gestures, scripts.javascript),
        *(methods.side_by_side, methods.nearest_sample, methods.originals),
        *(
            reading.words,
            reading.composed_pages,
            reading.typeset,
            reading.single_pictures,
            reading.mnist,
        ),
        *(
            lines.real_lines,
            lines.all_joined,
            lines.codes,
            lines.taught_star,
            lines.rare_names,
            lines.accents,
            lines.long_text,
        ),
        *(wild.wild, paper.paper, paper.many_lines, hands.hands, hands.diary, hands.hand_costs),
        *(notes.flowcharts, notes.drawn_about, notes.all_drawing),
        *(stacks.stack_by_command, stacks.stack_in_browser),
        *(documents.documents_against_command, documents.thousand_pages),
        *(documents.wild_search, documents.document_kills),
        *(photos.real_photos, photos.photographed, photos.forms, photos.full_page),
        *(speed.som_training, speed.recognition, speed.over_http, speed.scaling, datasets.idx_set),
        *(cluster.thousand_users, load.photo_rush, load.while_training, load.worker_memory),
        *(load.reading_rush, load.kills),
    )
}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(folder, parts):
    """Measure Glyphmap on the handwriting in FOLDER: the named parts, or all of them."""
    with threadpool_limits(1):
        for name in parts or PARTS:
            print(f"\n{name}")
            for measure, value in PARTS[name](folder):
                print(f"  {measure:<66}{value:>9.4g}", flush=True)


if __name__ == "__main__":
    main()
