# A quick check of two modules on one desk:
#   lra1bench sweep --config configs/desk.yaml --port COM3 --peer-port COM4
# Any flag can be a key here, and a flag on the command line wins.
note: desk check

# The lowest power keeps the receiver from overloading, and the neighbours undisturbed.
power: -4
distance: 1.6m # between two of the nulls that this height gives
height: 0.8

# One mode of each kind.
mode: [GFSK, SF7BW250, SF7BW125, SF10BW500, SF12BW125]
count: 10
