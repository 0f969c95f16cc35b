wakeline: 1
extends: retention-report
title: Nine in ten households are back at the grocer the next month
description: "Shopping trips in 2017, by a panel of frequent shoppers. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp}
nouns: {user: household, session: trip}
params: {period: month, window: 2017}
