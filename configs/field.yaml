# A survey with a responder at the far end:
#   lra1bench sweep --config configs/field.yaml --port COM3
# It pauses before each distance. Without the `distance` key, it asks for them.
note: field survey

# Even steps in log distance suit `fit`. Go on until packets drop.
distance: [50, 100, 200, 400, 800, 1.6km]

sf: 7,9,12
bw: 125
cr: 4/5
# A second power shows the edge without walking further.
power: [13, 0]
count: 20
payload: 10

# These three must be what `responder install` was given; it reads this file too.
channel: 36
home-mode: SF12BW125
group: 19521

# One value for both ends, or near and far.
height: [1.5, 1.5]
gain: 2.16
cable-loss: 0

# What it takes for a link to hold.
margin: 10
reliability: 95%
