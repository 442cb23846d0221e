# Sensitivity on the bench, with the two modules joined by a cable and a step attenuator:
#   lra1bench sweep --config configs/attenuator.yaml --port COM3 --peer-port COM4
# Shield one module: at these losses, leakage round the attenuator is the stronger path.
note: attenuator

# Known losses in dB, in place of distances. The expected level is the power less
# this loss and the cable losses.
attenuation: [100, 115, 120, 125, 130, 135]
cable-loss: 0.5
power: -4

sf: 7,10,12
count: 50
