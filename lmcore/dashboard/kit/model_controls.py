"""The scenes' sliders for d, φ, θ and m, for a view that waits for their release."""

from lmcore.dashboard.kit.widgets import in_place
from lmcore.scenes.kit import model_controls

P_HELP = "Short memory: how many past values enter the model, each with a coefficient φ."
Q_HELP = "Short memory: how many past shocks enter the model, each with a coefficient θ."

d_slider = in_place(model_controls.d_slider)
phi_slider = in_place(model_controls.phi_slider)
theta_slider = in_place(model_controls.theta_slider)
m_slider = in_place(model_controls.m_slider)
