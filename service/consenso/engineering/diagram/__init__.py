"""The track diagram, laid out from the track alone.

A plant file says how tracks join, but has no coordinates. So the layout is worked out in steps,
which `svg.draw_diagram` runs. West is the left of the picture, a road is a run of track drawn in
one straight line, and a level is the height at which a road lies.

    graph     turns every track to run west to east, and cuts rings and reversing loops open
    roads     joins the tracks that lie in a straight line
    stacking  orders the roads from top to bottom so that none cross, and gives each a level
    marks     lists what stands along each track, and the room that it needs
    spacing   gives everything its place along one long strip
    rows      folds a long strip
    drawing   puts it on the sheet, with symbols and labels

The picture shows the plant at rest. The panel lights this same SVG, by its classes and data.
"""
