"""Finds the packages. setuptools cannot, in folders that pyproject.toml maps to other names."""

import tomllib
from pathlib import Path

from setuptools import find_packages, setup

with Path("pyproject.toml").open("rb") as file:
    folders = tomllib.load(file)["tool"]["setuptools"]["package-dir"]

inner = [f"{name}.{sub}" for name, folder in folders.items() for sub in find_packages(folder)]
setup(packages=[*folders, *inner])
