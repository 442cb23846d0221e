package sitefit

import "lra1bench/driver/radio"

// Straight reports whether FittedLevel is the Censored line at every distance.
func (s *Site) Straight() bool { return s.shape == straight || s.delivery == nil }

// FittedLevel returns the mean level at distance d and the scatter about it, along
// the shape that reach and delivery follow. Unless that is Straight, the scatter
// includes the softness of the receiver's edge. Neither is known without a fit, or
// among the places that the fit left out.
func (s *Site) FittedLevel(d radio.Meters) (mean radio.DBm, scatter radio.DB, known bool) {
	switch {
	case s.Censored == nil:
		return 0, 0, false
	case s.Straight():
		return s.Censored.At(d), s.Censored.Sigma, true
	case s.leftOut(d):
		return 0, 0, false
	}
	fitted := s.delivery.full
	return radio.DBm(fitted.level(s.Abscissa(d))), radio.DB(fitted.sigma), true
}
