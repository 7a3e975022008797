"""The track diagram, laid out from the track alone.

graph     turns every track to run west to east, and cuts rings and reversing loops open
roads     joins the tracks that lie in a straight line
stacking  orders the roads from top to bottom so that none cross, and gives each a level
marks     lists what stands along each track, and the room that it needs
spacing   gives everything its place along the strip
rows      folds a long strip
svg       draws it, with symbols and labels
"""
