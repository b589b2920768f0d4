"""Estimators: likelihood fits, semiparametric, AR-based and classical ARMA."""
