#!/usr/bin/env node
import "../dist/routes.js";
