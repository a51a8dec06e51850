function mpc = grid
% Millbrook, a fictional village: one substation and two 11 kV feeders, with an open tie between their ends.

mpc.version = '2';
mpc.baseMVA = 10;

% Peak loads in MW and Mvar.
%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1.03	0	11	1	1.05	0.95;
	2	1	0.9	0.3	0	0	1	1	0	11	1	1.05	0.95;
	3	1	0.8	0.26	0	0	1	1	0	11	1	1.05	0.95;
	4	1	0.7	0.23	0	0	1	1	0	11	1	1.05	0.95;
	5	1	0.6	0.2	0	0	1	1	0	11	1	1.05	0.95;
	6	1	0.5	0.16	0	0	1	1	0	11	1	1.05	0.95;
	7	1	0.4	0.13	0	0	1	1	0	11	1	1.05	0.95;
	8	1	0.3	0.1	0	0	1	1	0	11	1	1.05	0.95;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	8	-8	1.03	10	1	8	0;
];

% Impedances per unit, ratings in MVA.
%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.03	0.025	0	4	0	0	0	0	1	-360	360;
	2	3	0.035	0.03	0	4	0	0	0	0	1	-360	360;
	3	4	0.035	0.03	0	4	0	0	0	0	1	-360	360;
	4	5	0.03	0.025	0	4	0	0	0	0	1	-360	360;
	1	6	0.035	0.03	0	4	0	0	0	0	1	-360	360;
	6	7	0.04	0.035	0	4	0	0	0	0	1	-360	360;
	7	8	0.035	0.03	0	4	0	0	0	0	1	-360	360;
	5	8	0.03	0.025	0	4	0	0	0	0	0	-360	360;
];
