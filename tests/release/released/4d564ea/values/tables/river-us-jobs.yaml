rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 752, digest: xb044c201}
events.month: {filled: 752, digest: x96cd354a}
events.nonfarm: {filled: 752, sum: 101109984, digest: xa64b0590}
events.private: {filled: 752, sum: 84410240, digest: x9d78f6cf}
events.goods_producing: {filled: 752, sum: 14770120, digest: x4b733ee5}
events.service_providing: {filled: 752, sum: 86339864, digest: x46edbfec}
events.private_service_providing: {filled: 752, sum: 69640120, digest: x86795f5c}
events.mining_and_logging: {filled: 752, sum: 572240, digest: xf92eb43e}
events.construction: {filled: 752, sum: 4778432, digest: xc047a1c3}
events.manufacturing: {filled: 752, sum: 9419448, digest: xea0fbd3d}
events.durable_goods: {filled: 752, sum: 5893696, digest: x3a7d8225}
events.nondurable_goods: {filled: 752, sum: 3525752, digest: xfc78deb6}
events.trade_transportation_utilties: {filled: 752, sum: 19274776, digest: x3e9ac65f}
events.wholesale_trade: {filled: 752, sum: 4307485.6, size: 4307485.6, weighted: 2081621.0}
events.retail_trade: {filled: 752, sum: 11245752.0, size: 11245752.0, weighted: 5435995.13}
events.transportation_and_warehousing: {filled: 752, sum: 3304984.8, size: 3304984.8, weighted: 1597917.17}
events.utilities: {filled: 752, sum: 416508.8, size: 416508.8, weighted: 201395.972}
events.information: {filled: 752, sum: 2122328, digest: x83c2cdb4}
events.financial_activities: {filled: 752, sum: 5993344, digest: xec2d8be5}
events.professional_and_business_services: {filled: 752, sum: 13194456, digest: x0e8b9521}
events.education_and_health_services: {filled: 752, sum: 14864312, digest: x0a64c9e0}
events.leisure_and_hospitality: {filled: 752, sum: 10109784, digest: xe7d22410}
events.other_services: {filled: 752, sum: 4081120, digest: xc1a78ed4}
events.government: {filled: 752, sum: 16699744, digest: xede4092a}
events.nonfarm_change: {filled: 752, sum: 12912, digest: x4722be39}
events.industry: {filled: 752, sum: 9991688, digest: xad160448}
events.offices: {filled: 752, sum: 8115672, digest: x085cfd0f}
events.leisure: {filled: 752, sum: 14190904, digest: x592a8fac}
events.topic: {filled: 752, distinct: 8, digest: x0380b1c4}
events.value: {filled: 752, sum: 12638748.0, size: 12638748.0, weighted: 6060153.68}
