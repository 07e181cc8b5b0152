% Allocate power in MATLAB or Octave, and have seemax score it
% The seemax command must be on the PATH.

% Step 1: let seemax draw the channels.
assert(system('seemax draw -o channels.mat --set realisations=100') == 0);
ch = load('channels.mat');
[R, I, N_C] = size(ch.h_cc);  % realisations, subcarriers, transmit antennas
N_E = size(ch.h_ce, 3);       % the eavesdropper's antennas

% Step 2: allocate the power. This method shares half the budget evenly among the subcarriers on
% which the user hears the paper's beam better than the eavesdropper does.
p_s = zeros(R, I);  % the signal's power, in watts
for r = 1:R
    wins = false(1, I);
    for i = 1:I
        h = reshape(ch.h_cc(r, i, :), 1, N_C);       % the user's channel
        G = reshape(ch.h_ce(r, i, :, :), N_E, N_C);  % the eavesdropper's channel
        v = h' / norm(h);  % This beam points straight at the user, who hears h * v.
        wins(i) = abs(h * v) > norm(G * v);
    end
    p_s(r, wins) = 0.5 * ch.settings.cbs_budget_w / max(sum(wins), 1);
end
save('-v7', 'allocation.mat', 'p_s');

% Step 3: let seemax score those powers, and find the optimal powers for the same beams.
[failed, ~] = system('seemax evaluate channels.mat allocation.mat -o mine.mat');
assert(failed == 0);
[failed, ~] = system('seemax solve channels.mat --set engine=global -o best.mat');
assert(failed == 0);
mine = load('mine.mat');
best = load('best.mat');
fprintf('%d of %d allocations are feasible.\n', sum(strcmp(mine.status, 'feasible')), R);
fprintf('They reach %.1f%% of the optimum.\n', 100 * mean(mine.see) / mean(best.see));
