% Allocate power in MATLAB or Octave, and have seemax score it
% The seemax command must be on the PATH.

assert(system('seemax draw -o channels.mat --set realisations=100') == 0);
ch = load('channels.mat');
[R, I, N_C] = size(ch.h_cc);  % realisations, subcarriers, antennas
N_E = size(ch.h_ce, 3);

% The method: half the budget, shared evenly by the subcarriers on which the user hears the
% paper's beam better than the eavesdropper does. A receiver hears h * v, with h a row.
p_s = zeros(R, I);
for r = 1:R
    wins = false(1, I);
    for i = 1:I
        h = reshape(ch.h_cc(r, i, :), 1, N_C);
        G = reshape(ch.h_ce(r, i, :, :), N_E, N_C);
        v = h' / norm(h);
        wins(i) = abs(h * v) > norm(G * v);
    end
    p_s(r, wins) = 0.5 * ch.settings.cbs_budget_w / max(sum(wins), 1);
end
save('-v7', 'allocation.mat', 'p_s');

[failed, ~] = system('seemax evaluate channels.mat allocation.mat -o mine.mat');
assert(failed == 0);
[failed, ~] = system('seemax solve channels.mat --set engine=global -o best.mat');
assert(failed == 0);
mine = load('mine.mat');
best = load('best.mat');
fprintf('%d of %d allocations are feasible.\n', sum(strcmp(mine.status, 'feasible')), R);
fprintf('They reach %.1f%% of the optimum.\n', 100 * mean(mine.see) / mean(best.see));
