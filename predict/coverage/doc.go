// Package coverage predicts level and delivery at places that were not measured.
//
// The level is a trend in distance plus shadowing, which is a Gaussian process
// whose spread and reach are learnt from the packets. A lost packet counts as a
// low level as far as stray loss does not explain it. Packets are summed in a
// bounded number of cells, and each prediction rests on the nearest of them, so
// neither memory nor the size of any system grows with the packets.
//
// It gives no verdict of its own: predict.JudgeForecast does. docs/models.md
// describes the method.
package coverage
