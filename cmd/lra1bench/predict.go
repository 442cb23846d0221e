package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/predict/propagation"
)

func (a *app) predictCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "predict", Short: "Calculate with the vendor's model, without hardware",
		Example: "  lra1bench predict --sf 7-12 --distance 500m --height 1.5,4\n  lra1bench predict --plot model.png",
	}, a.predict, options.Set{options.Distances.Help("`DISTANCES` at which to give level, margin and advice"), options.Plot}, modeFlags(options.Mode), frameFlags, options.Set{options.Channel}, linkFlags)
}

func (a *app) predict(ctx context.Context, _ []string) error {
	o, link := a.options, propagation.VendorLink()
	channel, power, payload, distances := options.Channel.Get(o), options.One(o, options.Power, options.Power.Get(o)), options.Payload.Get(o), options.Distances.Get(o)
	if o.Given(options.Channel) {
		link.Frequency = channel.Frequency(radio.GFSK)
	}
	link = o.Link(link, options.Config)
	modes := o.Modes()
	if modes == nil {
		modes = radio.Modes()
	}
	path := options.Plot.Get(o)
	format := report.Format(extension(path))
	if path != "" && format != report.SVG && format != report.PNG {
		o.Check(options.Plot, message.Errorf("the file's name must end in .svg or .png"))
	}
	if err := o.Err(); err != nil {
		return err
	}
	a.warnOfNamed(channel, payload, modes)
	if path != "" {
		if err := a.writeFile(ctx, path, func(w io.Writer) error { return report.PlotModel(w, format, link, power, modes, a.language) }); err != nil {
			return err
		}
		defer a.term.Sayf("Wrote %s.", path)
	}
	model := present.NewModel(link, power, channel, payload, modes, distances)
	return a.show(view.NewPredictionJSON(model), func(p *present.Page) { p.Model(model) })
}
